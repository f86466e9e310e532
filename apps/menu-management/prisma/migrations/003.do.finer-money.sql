-- Amounts stay in hundredths, which is how an older replica reads them. What is finer goes beside
-- them, in ten-thousandths.
ALTER TABLE "item_prices" ADD COLUMN "price_rest" SMALLINT NOT NULL DEFAULT 0,
    ADD COLUMN "cost_rest" SMALLINT NOT NULL DEFAULT 0;
ALTER TABLE "adjustments" ADD COLUMN "price_rest" SMALLINT NOT NULL DEFAULT 0;
