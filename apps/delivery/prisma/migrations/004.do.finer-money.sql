-- Amounts stay in hundredths, which is how an older replica reads them. What is finer goes beside
-- them, in ten-thousandths.
ALTER TABLE "delivery_orders" ADD COLUMN "tip_rest" SMALLINT NOT NULL DEFAULT 0;
