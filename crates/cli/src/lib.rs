//! The `lightloom` command.
