-- Amounts stay in hundredths, which is how an older replica reads them. What is finer goes beside
-- them, in ten-thousandths.
ALTER TABLE "legs"
    ADD COLUMN "amount_rest" SMALLINT NOT NULL DEFAULT 0,
    ADD COLUMN "fee_rest" SMALLINT NOT NULL DEFAULT 0,
    ADD COLUMN "price_rest" SMALLINT NOT NULL DEFAULT 0,
    ADD COLUMN "hold_rest" SMALLINT NOT NULL DEFAULT 0,
    ADD COLUMN "authorized_rest" SMALLINT NOT NULL DEFAULT 0,
    ADD COLUMN "captured_rest" SMALLINT NOT NULL DEFAULT 0,
    ADD COLUMN "released_rest" SMALLINT NOT NULL DEFAULT 0,
    ADD COLUMN "refunded_rest" SMALLINT NOT NULL DEFAULT 0,
    ADD COLUMN "refunding_rest" SMALLINT NOT NULL DEFAULT 0;

-- Every row has passed the earlier check, which says the same while the rests are 0.
ALTER TABLE legs DROP CONSTRAINT money_adds_up, ADD CONSTRAINT money_adds_up CHECK (
    captured >= 0 AND released >= 0
    AND (refunded * 100 + refunded_rest) BETWEEN 0 AND (captured * 100 + captured_rest)
    AND (captured * 100 + captured_rest) + (released * 100 + released_rest)
        = CASE WHEN payment = 'settled' THEN (authorized * 100 + authorized_rest) ELSE 0 END
) NOT VALID;
