// One file for each customer, so that a pull request's title and its diff are about the same thing.
import "./schedules/acme";
import "./schedules/globex";
import "./schedules/initech";
