import { Box } from "@mui/material";
import { type ReactNode, useEffect, useState } from "react";
import { NoPicture, pictureStyle } from "../parts/picture.js";

interface ChosenPictureProps {
  readonly file: File;
  readonly label: string;
  readonly height: number;
  /** Where the file cannot be drawn, as when it has left the disk. */
  readonly otherwise?: ReactNode;
}

export function ChosenPicture({ file, label, height, otherwise }: ChosenPictureProps): ReactNode {
  const [shown, setShown] = useState<{ file: File; src?: string }>();
  useEffect(() => {
    if (file.type !== "image/svg+xml") {
      // With this type, a tab that opens it runs nothing. The browser tells the kinds of picture apart by itself.
      const src = URL.createObjectURL(file.slice(0, file.size, "image/png"));
      setShown({ file, src });
      return () => URL.revokeObjectURL(src);
    }
    // Not as an object URL: opened in a tab, that would let an SVG run in the panel's origin.
    const reader = new FileReader();
    reader.addEventListener("load", () => setShown({ file, src: reader.result as string }));
    reader.readAsDataURL(file);
    return () => reader.abort();
  }, [file]);
  if (shown?.file !== file) return null;
  if (shown.src === undefined) return otherwise ?? <NoPicture title={`${file.name} shows no picture`} />;
  return (
    <Box component="img" src={shown.src} alt={label} onError={() => setShown({ file })} sx={pictureStyle(height)} />
  );
}
