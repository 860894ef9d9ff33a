const DEVICE = /^(con|prn|aux|nul|com\d|lpt\d)(\.|$)/i

/** Windows has no folder of such a name. */
export const isDeviceName = (name: string): boolean => DEVICE.test(name)
