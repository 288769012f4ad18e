"""Open matters: what contradicts an issued certificate, until an approver decides what follows."""
