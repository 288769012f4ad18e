"""The parts that all pages and API routes are made of. Of people, they know only the models `Person` and `Role`."""
