"""An editor is one page's form: it turns what was typed into a Change, and a refusal into errors."""
