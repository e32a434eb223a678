"""The trade's words and grammar: from a name in a mill's books to a typed `Item`."""
