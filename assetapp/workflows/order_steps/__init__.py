"""Starting, holding, completing, cancelling and reopening orders, live or as imported history."""
