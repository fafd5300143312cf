//! What the front end does not know weakens a verdict, and is named.
