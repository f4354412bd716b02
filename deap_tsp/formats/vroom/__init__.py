"""VROOM's requests and answers, as its ``docs/API.md`` of release 1.15 defines them."""
