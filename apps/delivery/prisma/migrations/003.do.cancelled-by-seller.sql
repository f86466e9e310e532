ALTER TABLE "delivery_orders" ADD COLUMN "cancelled_by_seller" BOOLEAN NOT NULL DEFAULT false;

-- Version 0.1.0 knew a seller's cancellation by its reason.
UPDATE "delivery_orders" SET "cancelled_by_seller" = true WHERE "end_reason" = 'Cancelled by the seller';
