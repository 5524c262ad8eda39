"""The rule table, and the checks that several families share."""
