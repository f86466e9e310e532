CREATE TABLE "enrolment_codes" (
    "hash" BYTEA NOT NULL,
    "tenant_id" UUID NOT NULL,
    "driver_id" TEXT NOT NULL,
    "claimed_by" TEXT,
    "expires_at" TIMESTAMPTZ(3) NOT NULL,

    CONSTRAINT "enrolment_codes_pkey" PRIMARY KEY ("hash")
);
