"""From a file to a table, an array or JSON, whatever saved it."""
