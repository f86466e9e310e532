CREATE TABLE notes (position serial PRIMARY KEY, text text NOT NULL);
