inputs: { config, ... }: { config.text = config.anything; }
