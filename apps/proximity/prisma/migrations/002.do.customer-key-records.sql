ALTER TABLE "customer_keys" ADD COLUMN "record" TEXT;
