-- Earlier versions believed every position and clock. The trail and the history keep them all.
UPDATE "delivery_orders" SET "latitude" = NULL, "longitude" = NULL, "arrived_at" = NULL
WHERE abs("latitude") <= 0.0001 AND abs("longitude") <= 0.0001;

UPDATE "customers" SET "latitude" = NULL, "longitude" = NULL
WHERE abs("latitude") <= 0.0001 AND abs("longitude") <= 0.0001;

UPDATE "delivery_orders" SET "last_latitude" = NULL, "last_longitude" = NULL, "last_seen_at" = NULL
WHERE abs("last_latitude") <= 0.0001 AND abs("last_longitude") <= 0.0001
  OR "last_seen_at" < "created_at" - interval '30 minutes';

UPDATE "delivery_orders" SET "arrived_at" = NULL WHERE "arrived_at" < "created_at" - interval '30 minutes';

WITH bounds AS (
  SELECT "id", "closed_at", "closed_at" + interval '5 minutes' AS latest,
    CASE WHEN "invoice" IS NOT NULL AND "dispatched_at" = "delivered_at" THEN "created_at" - interval '7 days'
      ELSE least("created_at", greatest(
        coalesce(("invoice" ->> 'ordered_at')::timestamptz, "created_at"), "created_at" - interval '365 days'))
    END - interval '30 minutes' AS earliest
  FROM "delivery_orders" WHERE "closed_at" IS NOT NULL)
UPDATE "trips" SET "dispatched_at" = NULL, "delivery_ms" = NULL,
  "processing_ms" = CASE WHEN "dispatched_at" BETWEEN earliest AND latest THEN "processing_ms" END,
  "ended_at" = CASE WHEN "ended_at" BETWEEN earliest AND latest THEN "ended_at" ELSE "closed_at" END
FROM bounds WHERE "id" = "delivery_order_id"
  AND ("ended_at" NOT BETWEEN earliest AND latest OR "dispatched_at" NOT BETWEEN earliest AND latest);
