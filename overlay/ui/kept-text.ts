import { useState } from 'react'
import { recall } from '../boot/storage.ts'
import { keep } from '../keep.ts'

/** Like `useState`, but saved in sessionStorage, so that the value survives unmounting and page reloads. */
export function useKept<Value = string>(
  name: string,
): [Value | null, (value: Value | null) => void] {
  const [value, setValue] = useState(() => recall('sessionStorage', name) as Value | null)
  return [
    value,
    (next) => {
      keep('sessionStorage', name, next)
      setValue(next)
    },
  ]
}
