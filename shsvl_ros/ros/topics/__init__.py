"""Publishers, subscriptions and message conversions that several nodes use."""
