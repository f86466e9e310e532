CREATE TYPE "webhook_format" AS ENUM ('events', 'jdispatch');

ALTER TABLE "webhook_endpoints"
    ADD COLUMN "format" "webhook_format" NOT NULL DEFAULT 'events',
    ADD COLUMN "options" JSONB,
    ADD COLUMN "credentials" BYTEA,
    ADD COLUMN "alerted_at" TIMESTAMPTZ(3);
