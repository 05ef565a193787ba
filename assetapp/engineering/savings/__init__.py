"""What each fix is worth, before and after it is made."""
