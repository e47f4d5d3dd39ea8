import { isPlainObject, type Mutable } from '../../../util/type-guards';
import { ConnectionError } from '../connection-error';
import type { UrlParameter, UrlParameters } from './parameters';

/** How a connection is protected. */
export interface Tls {
  /** `allow` tries without TLS first, and `prefer` tries with it first. It is `undefined` if the URL does not say. */
  readonly mode: 'disable' | 'allow' | 'prefer' | 'require' | undefined;
  /** What is checked of the server's certificate: nothing, who signed it, or also that it names the host. */
  readonly verify: 'none' | 'ca' | 'full';
  /** The name of the parameter that decided the mode. It is `undefined` if none says whether to use TLS. */
  readonly decidedBy: string | undefined;
  /** The parameters that name files, by the option of `node:tls` that takes the file's content. */
  readonly files: Readonly<Partial<Record<'ca' | 'cert' | 'key' | 'pfx' | 'crl', UrlParameter>>>;
  /** Further options of `node:tls`. */
  readonly options: Readonly<Record<string, unknown>>;
}

/**
 * What a parameter can ask for. If a URL asks for several, the first in this list wins. `on` comes from `ssl=true`:
 * it checks the certificate in full, unless another parameter says how much to check.
 */
const LEVELS = ['verify-full', 'verify-ca', 'require', 'on', 'disable', 'prefer', 'allow'] as const;

export type TlsLevel = (typeof LEVELS)[number];

/** The modes of libpq, and then those of MySQL. */
const MODES: Readonly<Record<string, TlsLevel | 'no-verify'>> = {
  disable: 'disable',
  allow: 'allow',
  prefer: 'prefer',
  require: 'require',
  'no-verify': 'no-verify',
  'verify-ca': 'verify-ca',
  'verify-full': 'verify-full',
  DISABLED: 'disable',
  PREFERRED: 'prefer',
  REQUIRED: 'require',
  VERIFY_IDENTITY: 'verify-full',
};

const VERSIONS = Object.fromEntries(['TLSv1', 'TLSv1.1', 'TLSv1.2', 'TLSv1.3'].map((name) => [name, name]));

/** Collects what a URL's parameters say about TLS, and then decides. It reads those that both databases have. */
export class TlsReader {
  readonly options: Record<string, unknown> = {};
  readonly #levels = new Map<TlsLevel, UrlParameter>();
  readonly #files: Mutable<Tls['files']> = {};
  /** The parameter that says to accept any certificate. */
  #noCheck: UrlParameter | undefined;
  #isMentioned = false;

  constructor(parameters: UrlParameters) {
    const mode = parameters.take('sslmode');
    if (mode) this.#askForMode(mode.choice(MODES), mode);
    this.#readFiles(parameters);
    const passphrase = parameters.take('sslpassword');
    if (passphrase?.value) this.options.passphrase = passphrase.value;
    for (const end of ['min', 'max']) {
      const version = parameters.take(`ssl_${end}_protocol_version`);
      if (!version) continue;
      this.options[`${end}Version`] = version.choice(VERSIONS);
      this.mention();
    }
  }

  asksFor(...levels: TlsLevel[]): boolean {
    return levels.some((level) => this.#levels.has(level));
  }

  ask(level: TlsLevel, parameter: UrlParameter): void {
    this.#levels.set(level, parameter);
  }

  /** For a parameter that sets TLS up, and does not say whether to use it. If no other does, the mode is `prefer`. */
  mention(): void {
    this.#isMentioned = true;
  }

  acceptAnyCertificate(parameter: UrlParameter): void {
    this.#noCheck = parameter;
    this.mention();
  }

  /** `ssl=` takes true or false, a mode, or the driver's own options as JSON, which check as much as `jsonLevel`. */
  readSwitch(parameter: UrlParameter | undefined, jsonLevel: TlsLevel): void {
    if (!parameter) return;
    const mode = parameter.meaningIn(MODES);
    if (mode) return this.#askForMode(mode, parameter);
    if (!parameter.value.startsWith('{')) return this.ask(parameter.boolean() ? 'on' : 'disable', parameter);
    const { rejectUnauthorized, verifyIdentity, ...options } = jsonOf(parameter);
    Object.assign(this.options, options);
    if (rejectUnauthorized === false) this.#askForMode('no-verify', parameter);
    else this.ask(verifyIdentity ? 'verify-full' : jsonLevel, parameter);
  }

  /** Prisma's `sslaccept`. */
  readAcceptance(parameter: UrlParameter | undefined): void {
    if (!parameter) return;
    if (parameter.choice({ strict: true, accept_invalid_certs: false })) this.ask('verify-full', parameter);
    else this.acceptAnyCertificate(parameter);
  }

  /** MySQL lists the versions that may be used. */
  readVersions(parameter: UrlParameter | undefined): void {
    if (!parameter) return;
    const versions = parameter.value.split(',').sort();
    if (!versions.every((version) => Object.hasOwn(VERSIONS, version))) {
      parameter.refuse('must list versions of TLS, such as TLSv1.2,TLSv1.3');
    }
    Object.assign(this.options, { minVersion: versions[0], maxVersion: versions.at(-1) });
    this.mention();
  }

  /** A URL that names a certificate's file, and does not say whether to use TLS, asks for `levelOfFiles`. */
  decide(levelOfFiles: TlsLevel): Tls {
    const [file] = Object.values(this.#files);
    if (file && this.#levels.size === 0) this.ask(levelOfFiles, file);
    const level = LEVELS.find((each) => this.#levels.has(each));
    if (level) this.#refuseContradiction(level);
    return {
      mode: level ? modeOf(level) : this.#isMentioned ? 'prefer' : undefined,
      verify: this.#verificationOf(level),
      decidedBy: level && this.#levels.get(level)!.name,
      files: this.#files,
      options: this.options,
    };
  }

  #askForMode(mode: TlsLevel | 'no-verify', parameter: UrlParameter): void {
    if (mode === 'no-verify') this.acceptAnyCertificate(parameter);
    this.ask(mode === 'no-verify' ? 'require' : mode, parameter);
  }

  #readFiles(parameters: UrlParameters): void {
    const file = (...names: string[]): UrlParameter | undefined => {
      const parameter = parameters.take(...names);
      return parameter?.value ? parameter : undefined;
    };
    let [ca, cert] = [file('sslrootcert', 'ssl-ca'), file('sslcert')];
    const key = file('sslkey');
    // A client's certificate is useless without its key. So this is Prisma's sslcert, which names the authority.
    if (!key && !ca) [ca, cert] = [cert, undefined];
    if (cert && !key) cert.refuse('needs sslkey too');
    if (key && !cert) key.refuse('needs sslcert too');
    // Anyone can get a certificate from a public authority, so libpq also checks the host's name.
    if (ca?.value === 'system') {
      this.ask('verify-full', ca);
      ca = undefined;
    }
    const files = { ca, cert, key, pfx: file('sslidentity'), crl: file('sslcrl') };
    Object.assign(this.#files, Object.fromEntries(Object.entries(files).filter(([, each]) => each)));
  }

  #refuseContradiction(level: TlsLevel): void {
    const asker = this.#levels.get(level)!;
    const disabler = modeOf(level) === 'require' ? this.#levels.get('disable') : undefined;
    const opponent = disabler ?? (level.startsWith('verify') ? this.#noCheck : undefined);
    if (opponent) {
      throw new ConnectionError(
        `The URL's parameters ${asker.name} and ${opponent.name} disagree about TLS. Keep one.`,
      );
    }
  }

  /** As in libpq, a URL that names an authority has the certificate checked against it, whatever the mode. */
  #verificationOf(level: TlsLevel | undefined): Tls['verify'] {
    if (this.#noCheck) return 'none';
    if (level === 'verify-full' || level === 'on') return 'full';
    return level === 'verify-ca' || this.#files.ca || this.#files.crl ? 'ca' : 'none';
  }
}

function modeOf(level: TlsLevel): Tls['mode'] {
  return level === 'disable' || level === 'allow' || level === 'prefer' ? level : 'require';
}

function jsonOf(parameter: UrlParameter): Record<string, unknown> {
  const value = parameter.json();
  return isPlainObject(value)
    ? value
    : parameter.refuse('is not valid JSON. A shell may have removed its quotes');
}
