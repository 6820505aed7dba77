//! The provisioning loop as a durable HTTP service.
