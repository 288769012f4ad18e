"""People, the audit trail and jobs; and, apart from them, the toolkit that pages and API routes are made of."""
