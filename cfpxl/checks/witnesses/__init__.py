"""A witness looks at one matter of a result, and says what it saw. A clause names its witnesses."""
