-- The lines of a large commit are kept in `packed` instead, compressed with LZ4.
ALTER TABLE messaging.outbox
  ALTER lines DROP NOT NULL,
  ADD packed bytea,
  ADD unpacked_bytes integer,
  ALTER packed SET STORAGE EXTERNAL,
  ADD CHECK ((lines IS NULL) = (packed IS NOT NULL AND unpacked_bytes IS NOT NULL));
