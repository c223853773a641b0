"""The Day page: a verdict, its workings and its history."""
