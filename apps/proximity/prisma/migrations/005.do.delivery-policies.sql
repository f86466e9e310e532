CREATE TABLE "delivery_policies" (
    "tenant_id" UUID NOT NULL,
    "order_id" TEXT NOT NULL,
    "delivery_order_id" UUID NOT NULL,
    "terms" JSONB NOT NULL,

    CONSTRAINT "delivery_policies_pkey" PRIMARY KEY ("tenant_id","order_id","delivery_order_id")
);
