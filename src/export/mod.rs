//! Folders that are ready to run on another engine.
