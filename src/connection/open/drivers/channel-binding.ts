import type { PgClientClass } from './pg-pool';

/**
 * A client that logs in only with channel binding, which proves that the other end of the TLS connection knows the
 * password. pg uses it if the server offers it, but would also send the password to a server that does not.
 */
export function requiringChannelBinding(Client: PgClientClass): PgClientClass {
  return class extends Client {
    constructor(config: object) {
      super(config);
      const { connection } = this;
      let isBound = false;
      // These listeners run before pg's own, so nothing more is sent.
      const refuse = (): void => {
        connection.removeAllListeners('readyForQuery');
        connection.stream.destroy(
          new Error(
            "The URL's channel_binding needs TLS, a SCRAM password and pg 8.14 or later, and one of them is missing.",
          ),
        );
      };
      connection.on('authenticationCleartextPassword', refuse);
      connection.on('authenticationMD5Password', refuse);
      connection.on('authenticationSASL', ({ mechanisms }: { mechanisms: readonly string[] }) => {
        if (!this.enableChannelBinding || !mechanisms.includes('SCRAM-SHA-256-PLUS')) refuse();
      });
      // pg checks the server's proof, which this message has.
      connection.on('authenticationSASLFinal', () => (isBound = true));
      connection.on('authenticationOk', () => isBound || refuse());
    }
  };
}
