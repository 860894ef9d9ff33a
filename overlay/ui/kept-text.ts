import { useState } from 'react'
import { recall } from '../boot/storage.ts'
import { keep } from '../keep.ts'

/** A draft that is still there when its field is opened again, or the page reloads. */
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
