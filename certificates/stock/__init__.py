"""The state of each bottle (`states`), and the rule of which batches and bottles can be shipped (`shippable`)."""
