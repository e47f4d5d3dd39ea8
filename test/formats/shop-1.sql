PRAGMA foreign_keys=OFF;
BEGIN TRANSACTION;
CREATE TABLE IF NOT EXISTS "Customer" (
  "id" TEXT COLLATE NOCASE NOT NULL,
  "email" TEXT,
  "born" TEXT,
  "photo" BLOB,
  "settings" TEXT,
  CONSTRAINT "PK_Customer" PRIMARY KEY ("id")
);
INSERT INTO Customer VALUES('f47ac10b-58cc-4372-a567-0e02b2c3d479','a@example.com','1990-02-28',X'00ff','{"theme":["dark"]}');
CREATE TABLE IF NOT EXISTS "Label" (
  "id" INTEGER NOT NULL PRIMARY KEY AUTOINCREMENT,
  "text" TEXT
);
INSERT INTO Label VALUES(1,'it''s \ 新');
CREATE TABLE IF NOT EXISTS "Order" (
  "id" INTEGER NOT NULL PRIMARY KEY AUTOINCREMENT,
  "placedAt" TEXT,
  "isPaid" INTEGER NOT NULL DEFAULT (0),
  "weight" REAL,
  "discriminator" TEXT NOT NULL,
  "customerId" TEXT COLLATE NOCASE NOT NULL,
  "giftOrder_note" TEXT,
  "rushOrder_note" INTEGER,
  "shipping_city" TEXT NOT NULL,
  "billing_city" TEXT,
  CONSTRAINT "FK_Order_Customer_customerId" FOREIGN KEY ("customerId") REFERENCES "Customer" ("id") ON DELETE CASCADE
);
INSERT INTO "Order" VALUES(9007199254740993,'2026-01-02T03:04:05.678Z',1,0.10000000000000000555,'GiftOrder','f47ac10b-58cc-4372-a567-0e02b2c3d479','Enjoy',NULL,'Oslo','Bern');
INSERT INTO "Order" VALUES(9007199254740994,NULL,0,NULL,'RushOrder','f47ac10b-58cc-4372-a567-0e02b2c3d479',NULL,2,'Oslo',NULL);
CREATE TABLE IF NOT EXISTS "LabelOrder" (
  "labelsId" INTEGER NOT NULL,
  "ordersId" INTEGER NOT NULL,
  CONSTRAINT "PK_LabelOrder" PRIMARY KEY ("labelsId", "ordersId"),
  CONSTRAINT "FK_LabelOrder_Label_labelsId" FOREIGN KEY ("labelsId") REFERENCES "Label" ("id") ON DELETE CASCADE,
  CONSTRAINT "FK_LabelOrder_Order_ordersId" FOREIGN KEY ("ordersId") REFERENCES "Order" ("id") ON DELETE CASCADE
);
INSERT INTO LabelOrder VALUES(1,9007199254740993);
CREATE TABLE IF NOT EXISTS "Line" (
  "orderId" INTEGER NOT NULL,
  "id" INTEGER NOT NULL,
  "price" TEXT NOT NULL,
  CONSTRAINT "PK_Line" PRIMARY KEY ("orderId", "id"),
  CONSTRAINT "FK_Line_Order_orderId" FOREIGN KEY ("orderId") REFERENCES "Order" ("id") ON DELETE CASCADE
);
INSERT INTO Line VALUES(9007199254740993,1,'9.50');
INSERT INTO Line VALUES(9007199254740993,2,'12345678.90');
DELETE FROM sqlite_sequence;
INSERT INTO sqlite_sequence VALUES('Label',1);
INSERT INTO sqlite_sequence VALUES('Order',9007199254740994);
CREATE UNIQUE INDEX "IX_Customer_email" ON "Customer" ("email");
CREATE INDEX "IX_Order_customerId" ON "Order" ("customerId");
CREATE INDEX "IX_LabelOrder_ordersId" ON "LabelOrder" ("ordersId");
COMMIT;
