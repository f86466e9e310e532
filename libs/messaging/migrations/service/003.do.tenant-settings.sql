-- What the gateway has announced, in the services that listen for it.
CREATE TABLE messaging.tenant_settings (
  tenant_id uuid PRIMARY KEY,
  version integer NOT NULL,
  time_zone text NOT NULL,
  currency text NOT NULL,
  country text,
  order_numbers text NOT NULL
);
