"""Every figure. `style` holds their look and saves them, and `isotherms` draws points and curves."""
