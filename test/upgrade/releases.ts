/** Every version that someone may upgrade from, with its commit. A new release adds a line. */
export const RELEASES = {
  '0.1.0': 'a57f833e1f2b10fb647582560ee5ec4bd272652a',
};
