ALTER TABLE "locations" ADD COLUMN "address" JSONB,
ADD COLUMN "phone" TEXT,
ADD COLUMN "phone_dialable" TEXT;
