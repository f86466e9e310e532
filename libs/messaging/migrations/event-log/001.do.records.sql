-- A publisher holds its topic's row until it commits, so offsets become visible in order.
CREATE TABLE event_log.topics (
  name text PRIMARY KEY,
  next_offset bigint NOT NULL
);

CREATE TABLE event_log.records (
  topic text NOT NULL,
  "offset" bigint NOT NULL,
  key text NOT NULL,
  value bytea NOT NULL,
  published_at timestamptz NOT NULL DEFAULT now(),
  PRIMARY KEY (topic, "offset")
);

CREATE TABLE event_log.positions (
  consumer_group text NOT NULL,
  topic text NOT NULL,
  next_offset bigint NOT NULL DEFAULT 0,
  PRIMARY KEY (consumer_group, topic)
);
