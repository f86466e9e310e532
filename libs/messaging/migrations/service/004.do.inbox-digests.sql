-- What an ordering system's event said, to tell a repeat from another event under the same id.
-- Null for Doorstep's own events, and for claims that an older version made.
ALTER TABLE messaging.inbox ADD digest text;
