ALTER TABLE "tenants"
    ADD COLUMN "retention_days" INTEGER DEFAULT 730,
    ADD COLUMN "purged_at" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP;

CREATE TABLE "erasures" (
    "id" UUID NOT NULL,
    "tenant_id" UUID NOT NULL,
    "person" BYTEA,
    "status" TEXT NOT NULL,
    "requested_at" TIMESTAMPTZ(3) NOT NULL,
    "due_at" TIMESTAMPTZ(3),
    "completed_at" TIMESTAMPTZ(3),

    CONSTRAINT "erasures_pkey" PRIMARY KEY ("id")
);

CREATE TABLE "legal_holds" (
    "id" UUID NOT NULL,
    "tenant_id" UUID NOT NULL,
    "terms" BYTEA NOT NULL,
    "placed_at" TIMESTAMPTZ(3) NOT NULL,

    CONSTRAINT "legal_holds_pkey" PRIMARY KEY ("id")
);

CREATE INDEX "erasures_tenant_id_id_idx" ON "erasures"("tenant_id", "id");

CREATE INDEX "erasures_due_at_idx" ON "erasures"("due_at");

CREATE INDEX "legal_holds_tenant_id_id_idx" ON "legal_holds"("tenant_id", "id");
