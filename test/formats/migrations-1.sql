CREATE TABLE "Label" (
  "id" INTEGER NOT NULL PRIMARY KEY AUTOINCREMENT,
  "text" TEXT NOT NULL,
  CONSTRAINT "has_text" CHECK (text <> '')
);
CREATE TABLE "Order" (
  "id" INTEGER NOT NULL PRIMARY KEY AUTOINCREMENT,
  "placedAt" TEXT NOT NULL DEFAULT ('2026-01-02T03:04:05.678Z'),
  "photo" BLOB DEFAULT (X'00ff'),
  "sizes" TEXT DEFAULT ('[1,2]'),
  "state" TEXT,
  "code" TEXT,
  "old" INTEGER,
  "kind" TEXT NOT NULL,
  "labelId" INTEGER,
  "note" TEXT,
  "address_city" TEXT,
  CONSTRAINT "FK_Order_Label_labelId" FOREIGN KEY ("labelId") REFERENCES "Label" ("id") ON DELETE NO ACTION,
  CONSTRAINT "CK_Order_state" CHECK ("state" IN ('new', 'paid'))
);
CREATE TABLE "Line" (
  "orderId" INTEGER NOT NULL,
  "id" INTEGER NOT NULL,
  "price" TEXT NOT NULL,
  CONSTRAINT "PK_Line" PRIMARY KEY ("orderId", "id"),
  CONSTRAINT "FK_Line_Order_orderId" FOREIGN KEY ("orderId") REFERENCES "Order" ("id") ON DELETE CASCADE
);
CREATE UNIQUE INDEX "IX_Order_code" ON "Order" ("code") WHERE code > 0;
CREATE INDEX "IX_Order_labelId" ON "Order" ("labelId");
CREATE TABLE "relata_migrations" (
  "position" INTEGER NOT NULL,
  "name" TEXT NOT NULL,
  "format" INTEGER NOT NULL,
  "checksum" TEXT NOT NULL,
  "code_checksum" TEXT,
  "applied_at" TEXT NOT NULL,
  "progress" TEXT,
  "statements" TEXT,
  CONSTRAINT "relata_migrations_key" PRIMARY KEY ("position")
);
INSERT INTO "relata_migrations" VALUES (1, 'init', 1, '8555250510c4b3abc9f7da1b5b23d43a878eca4a221f2f8024ed76357e53a8fe', NULL, '2026-12-21T04:27:17.335Z', NULL, NULL);
INSERT INTO "Label" VALUES (1, 'first');
INSERT INTO "Order" ("id", "kind", "code", "address_city", "labelId") VALUES (1, 'gift', '7', 'Oslo', 1);
