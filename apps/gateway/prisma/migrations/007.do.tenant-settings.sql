CREATE TYPE "order_numbers" AS ENUM ('chain_wide', 'per_location');

ALTER TABLE "tenants"
  ADD COLUMN "country" TEXT,
  ADD COLUMN "order_numbers" "order_numbers" NOT NULL DEFAULT 'chain_wide',
  ADD COLUMN "settings_version" INTEGER NOT NULL DEFAULT 0;
