/** The engine that is downloaded or built. */
export const ENGINE_VERSION = "3.277.0";

/** What that engine's own go.mod asks for. */
export const GO_VERSION = "1.26.6";

/** An installed engine of version 3 is used from this minor on, like the peer dependency. */
export const OLDEST_MINOR = 216;
