/** What marks a JSON report. A change of its shape needs a new version, and a migration in the reader. */
export const JSON_FORMAT = "tsgcov";
export const JSON_VERSION = 1;
