"""The thesis's new combination rule: its forms, and their regression on measured isotherms."""
