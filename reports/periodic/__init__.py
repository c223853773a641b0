"""The periodic report: its due dates, content, certification and amendment."""
