name: Set up
description: Install Node, Pulumi and the project's packages
runs:
  using: composite
  steps:
    - uses: actions/setup-node@v4
      with:
        node-version: 22
        cache: npm
    # With no command, this only installs the CLI.
    - uses: pulumi/actions@v6
    - run: npm ci
      shell: bash
