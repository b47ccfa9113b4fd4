"""The Spec: what the user said, with positions. Every front end yields one."""
