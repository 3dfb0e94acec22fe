//! What the views can tell about the query.
