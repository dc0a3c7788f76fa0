"""What only the monitoring chapter's page needs."""
