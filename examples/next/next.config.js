// Pinloop reads its own files, and has a native module.
export default { serverExternalPackages: ['pinloop'] }
