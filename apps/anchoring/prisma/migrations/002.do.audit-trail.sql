CREATE TABLE "audit_entries" (
    "tenant_id" UUID NOT NULL,
    "id" UUID NOT NULL,
    "event_type" TEXT NOT NULL,
    "occurred_at" TIMESTAMPTZ(3) NOT NULL,
    "correlation_id" TEXT NOT NULL,
    "subject_ids" TEXT[],
    "record" TEXT NOT NULL,

    CONSTRAINT "audit_entries_pkey" PRIMARY KEY ("tenant_id", "id")
);

CREATE INDEX "audit_entries_correlation_id_idx" ON "audit_entries"("correlation_id");

CREATE INDEX "audit_entries_subject_ids_idx" ON "audit_entries" USING GIN ("subject_ids");

CREATE TRIGGER append_only BEFORE UPDATE OR DELETE OR TRUNCATE ON "audit_entries"
FOR EACH STATEMENT EXECUTE FUNCTION refuse_change();
