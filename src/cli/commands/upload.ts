import { setTimeout } from "node:timers/promises";
import { TsgcovError } from "../../base/error.js";
import { unknownName } from "../../base/words.js";
import { codecov } from "../../upload/codecov.js";
import { coveralls } from "../../upload/coveralls.js";
import { showRequest } from "../../upload/request.js";
import { redact } from "../../upload/secrets.js";
import type { Service } from "../../upload/service.js";
import { EXIT_OK } from "../conclude.js";
import { note, print, warn } from "../print.js";
import { uploadCommand, type UploadFlags } from "../upload/flags.js";
import { prepare, tokenOf } from "../upload/prepare.js";

const SERVICES: Record<string, Service> = { coveralls, codecov };
/** One day. Node's timers overflow at about 25 days. */
const MAX_TIMEOUT_SECONDS = 86_400;

export async function run(args: string[]): Promise<number> {
  const command = uploadCommand().parse(args, { from: "user" });
  const [name, file] = command.args;
  if (!Object.hasOwn(SERVICES, name))
    throw new TsgcovError(unknownName("service", name, Object.keys(SERVICES)));
  const secrets = Object.values(SERVICES).flatMap((service) => tokenOf(service) ?? []);
  try {
    await upload(SERVICES[name], file, command.opts<UploadFlags>(), secrets);
    return EXIT_OK;
  } catch (error) {
    if (error instanceof Error) error.message = redact(error.message, secrets);
    throw error;
  }
}

async function upload(
  service: Service,
  file: string | undefined,
  options: UploadFlags,
  secrets: string[],
): Promise<void> {
  const hidden = (text: string): string => redact(text, secrets);
  const plan = prepare(service, file, options);
  for (const warning of plan.warnings) warn(hidden(warning));
  if (plan.requests.length === 0) return;
  if (options.dryRun) return void print(hidden(plan.requests.map(showRequest).join("\n")));
  const address = await plan.perform({
    env: process.env,
    timeoutSeconds: Math.min(options.timeout, MAX_TIMEOUT_SECONDS),
    retries: options.retries,
    secrets,
    async pause(seconds, reason) {
      warn(hidden(`${reason}; trying again in ${seconds} s`));
      await setTimeout(1000 * seconds);
    },
  });
  note(options.done ? `closed the build at ${service.title}` : `uploaded to ${service.title}`);
  if (address) print(`${hidden(address).replace(/\p{Cc}/gu, "")}\n`);
}
