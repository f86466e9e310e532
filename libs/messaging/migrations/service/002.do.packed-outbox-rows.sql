-- A full row keeps its lines in `packed`, compressed with LZ4. Its `lines` are empty and not null,
-- so a relay that cannot unpack it fails on it, and publishes nothing out of order.
ALTER TABLE messaging.outbox
  ADD packed bytea,
  ADD unpacked_bytes integer,
  ALTER packed SET STORAGE EXTERNAL;
