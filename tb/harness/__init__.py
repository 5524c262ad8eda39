"""The regression's machinery: builder, boards, coverage, plans and pytest plugins."""
