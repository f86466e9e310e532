CREATE TYPE "release_status" AS ENUM ('draft', 'finalized', 'published', 'rolled_back');

CREATE TYPE "rollout" AS ENUM ('simultaneous', 'local_date');

CREATE TYPE "release_action" AS ENUM ('add', 'update', 'remove', 'price_change');

CREATE TYPE "adjustment_kind" AS ENUM ('override', 'sold_out');

CREATE TABLE "chains" (
    "tenant_id" UUID NOT NULL,
    "time_zone" TEXT NOT NULL,
    "currency" TEXT NOT NULL,
    "version" INTEGER NOT NULL DEFAULT 0,
    "zones" TEXT[],
    "announced" JSONB NOT NULL DEFAULT '[]',
    "announce_at" TIMESTAMPTZ(3),

    CONSTRAINT "chains_pkey" PRIMARY KEY ("tenant_id")
);

CREATE TABLE "items" (
    "id" UUID NOT NULL,
    "tenant_id" UUID NOT NULL,
    "details" JSONB NOT NULL,
    "recipe" JSONB NOT NULL,
    "release_count" INTEGER NOT NULL DEFAULT 0,
    "retired_reason" TEXT,
    "created_at" TIMESTAMPTZ(3) NOT NULL,
    "updated_at" TIMESTAMPTZ(3) NOT NULL,

    CONSTRAINT "items_pkey" PRIMARY KEY ("id")
);

CREATE TABLE "item_prices" (
    "id" BIGSERIAL NOT NULL,
    "tenant_id" UUID NOT NULL,
    "item_id" UUID NOT NULL,
    "effective_date" TEXT,
    "price" BIGINT NOT NULL,
    "cost" BIGINT NOT NULL,
    "recorded_at" TIMESTAMPTZ(3) NOT NULL,

    CONSTRAINT "item_prices_pkey" PRIMARY KEY ("id")
);

CREATE TABLE "releases" (
    "id" UUID NOT NULL,
    "tenant_id" UUID NOT NULL,
    "name" TEXT NOT NULL,
    "description" TEXT NOT NULL,
    "effective_date" TEXT NOT NULL,
    "rollout" "rollout" NOT NULL,
    "status" "release_status" NOT NULL,
    "sequence" INTEGER,
    "created_at" TIMESTAMPTZ(3) NOT NULL,
    "finalized_at" TIMESTAMPTZ(3),
    "published_at" TIMESTAMPTZ(3),
    "effective_at" TIMESTAMPTZ(3),
    "rolled_back_at" TIMESTAMPTZ(3),
    "rollback_reason" TEXT,

    CONSTRAINT "releases_pkey" PRIMARY KEY ("id")
);

CREATE TABLE "release_entries" (
    "tenant_id" UUID NOT NULL,
    "release_id" UUID NOT NULL,
    "item_id" UUID NOT NULL,
    "action" "release_action" NOT NULL,
    "before" JSONB,
    "after" JSONB,
    "based_on" UUID,

    CONSTRAINT "release_entries_pkey" PRIMARY KEY ("release_id","item_id")
);

CREATE TABLE "locations" (
    "tenant_id" UUID NOT NULL,
    "id" TEXT NOT NULL,
    "name" TEXT NOT NULL,
    "time_zone" TEXT NOT NULL,
    "earlier_zones" JSONB NOT NULL DEFAULT '[]',
    "version" INTEGER NOT NULL DEFAULT 0,
    "changed_at" TIMESTAMPTZ(3) NOT NULL,
    "acknowledged_release_id" UUID,
    "acknowledged_at" TIMESTAMPTZ(3),

    CONSTRAINT "locations_pkey" PRIMARY KEY ("tenant_id","id")
);

CREATE TABLE "adjustments" (
    "id" BIGSERIAL NOT NULL,
    "tenant_id" UUID NOT NULL,
    "location_id" TEXT NOT NULL,
    "item_id" UUID NOT NULL,
    "kind" "adjustment_kind" NOT NULL,
    "price" BIGINT,
    "excluded" BOOLEAN NOT NULL,
    "since" TIMESTAMPTZ(3) NOT NULL,
    "until" TIMESTAMPTZ(3),

    CONSTRAINT "adjustments_pkey" PRIMARY KEY ("id")
);

CREATE INDEX "chains_announce_at_idx" ON "chains"("announce_at");

CREATE INDEX "items_tenant_id_id_idx" ON "items"("tenant_id", "id");

CREATE INDEX "item_prices_item_id_idx" ON "item_prices"("item_id");

CREATE INDEX "releases_tenant_id_id_idx" ON "releases"("tenant_id", "id");

CREATE UNIQUE INDEX "releases_tenant_id_sequence_key" ON "releases"("tenant_id", "sequence");

CREATE INDEX "adjustments_tenant_id_location_id_until_idx" ON "adjustments"("tenant_id", "location_id", "until");

ALTER TABLE "item_prices" ADD CONSTRAINT "item_prices_item_id_fkey" FOREIGN KEY ("item_id") REFERENCES "items"("id") ON DELETE RESTRICT ON UPDATE CASCADE;

ALTER TABLE "release_entries" ADD CONSTRAINT "release_entries_release_id_fkey" FOREIGN KEY ("release_id") REFERENCES "releases"("id") ON DELETE CASCADE ON UPDATE CASCADE;

ALTER TABLE "release_entries" ADD CONSTRAINT "release_entries_item_id_fkey" FOREIGN KEY ("item_id") REFERENCES "items"("id") ON DELETE RESTRICT ON UPDATE CASCADE;

ALTER TABLE "adjustments" ADD CONSTRAINT "adjustments_tenant_id_location_id_fkey" FOREIGN KEY ("tenant_id", "location_id") REFERENCES "locations"("tenant_id", "id") ON DELETE RESTRICT ON UPDATE CASCADE;
ALTER TABLE "item_prices" ADD CONSTRAINT "item_prices_not_negative" CHECK ("price" >= 0 AND "cost" >= 0);

-- A release is on the timeline exactly from its publishing on.
ALTER TABLE "releases" ADD CONSTRAINT "releases_status_has_its_times" CHECK (
  ("status" IN ('published', 'rolled_back')) = ("sequence" IS NOT NULL AND "published_at" IS NOT NULL)
  AND ("status" = 'rolled_back') = ("rolled_back_at" IS NOT NULL)
);
