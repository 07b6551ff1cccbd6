import type { Build } from "./build.js";
import type { Client } from "./client.js";
import type { Request } from "./request.js";
import type { Sources } from "./sources.js";

export interface UploadSettings {
  /** The service's address, without a final slash; undefined for the public one. */
  url: string | undefined;
  token: string | undefined;
  /** The user has said that the repository needs no token. */
  tokenless?: boolean;
  build: Build;
  flags: string[];
  parallel: boolean;
  /** Flags whose jobs did not run, and whose earlier results stand. */
  carryforward: string[];
  gitService: string | undefined;
}

/** Requests that are ready, and can be shown instead of sent. */
export interface Plan {
  requests: Request[];
  warnings: string[];
  /** Gives the address of the report, where the service names one. */
  perform(client: Client): Promise<string | undefined>;
}

export interface Service {
  title: string;
  tokenVariable: string;
  /** Whether the service takes this build's upload without a token. */
  isOpenTo(build: Build): boolean;
  upload(settings: UploadSettings, sources: Sources): Plan;
  /** Says that the last of a build's parallel jobs has been uploaded. */
  close(settings: UploadSettings): Plan;
}
