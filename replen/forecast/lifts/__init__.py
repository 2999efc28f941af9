"""What promotions, prices and uplifts do to demand. A *lift* is a factor on the *baseline*, which has none of them."""
