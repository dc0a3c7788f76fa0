"""What only this chapter's page needs: its figures, sentences, claims and example."""
