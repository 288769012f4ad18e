"""The parts that all pages and API routes are made of. They know no subject."""
