CREATE TYPE "notification_status" AS ENUM ('pending', 'sent', 'failed', 'no_channel');

CREATE TABLE "notifications" (
    "id" UUID NOT NULL,
    "tenant_id" UUID NOT NULL,
    "kind" TEXT NOT NULL,
    "order_id" TEXT,
    "content" BYTEA,
    "status" "notification_status" NOT NULL DEFAULT 'pending',
    "channel" TEXT,
    "attempts" INTEGER NOT NULL DEFAULT 0,
    "problem" TEXT,
    "created_at" TIMESTAMPTZ(3) NOT NULL,
    "due_at" TIMESTAMPTZ(3),

    CONSTRAINT "notifications_pkey" PRIMARY KEY ("id")
);

CREATE TABLE "notification_webhooks" (
    "tenant_id" UUID NOT NULL,
    "url" TEXT NOT NULL,
    "secret" BYTEA NOT NULL,
    "created_at" TIMESTAMPTZ(3) NOT NULL,

    CONSTRAINT "notification_webhooks_pkey" PRIMARY KEY ("tenant_id")
);

CREATE INDEX "notifications_tenant_id_id_idx" ON "notifications"("tenant_id", "id");

CREATE INDEX "notifications_tenant_id_order_id_idx" ON "notifications"("tenant_id", "order_id");

CREATE INDEX "notifications_due_at_idx" ON "notifications"("due_at");
