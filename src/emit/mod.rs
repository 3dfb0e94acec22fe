//! Program to text, a file for each target.
