name: Set up
description: Install Node, the project's packages and Pulumi
inputs:
  pulumi:
    description: Whether the job runs Pulumi
    default: "true"
runs:
  using: composite
  steps:
    - uses: actions/setup-node@v6
      with:
        node-version: 22
        cache: npm
    # With no command, this only installs the CLI.
    - uses: pulumi/actions@v6
      if: ${{ inputs.pulumi == 'true' }}
    - run: npm ci
      shell: bash
